import java.util.List;

/** A small API, against which the check proves that it tells additions from breaks. */
public final class Sample {
    public interface Driver {
        void start();
    }

    public record Reading(double lux) {}

    public enum Gain { LOW, HIGH }

    public static class Channels {
        public List<String> names() { return List.of(); }
    }

    public static class Bus {
        public void write(int command) {}
    }

    public static class Port {
        public void open() {}
    }

    public static class Pin {}
}
