import java.util.List;

/** Additions, which must pass: a default method, a record component, an enum constant, an overload and a class. */
public final class Sample {
    public interface Driver {
        void start();

        default void stop() {}
    }

    public record Reading(double lux, double cct) {
        public Reading(double lux) { this(lux, 0); }
    }

    public enum Gain { LOW, MEDIUM, HIGH }

    public static class Channels {
        public List<String> names() { return List.of(); }
    }

    public static class Bus {
        public void write(int command) {}

        public void write(int command, int value) {}
    }

    public static class Port {
        public void open() {}
    }

    public static class Pin {}

    public static class Clock {}
}
