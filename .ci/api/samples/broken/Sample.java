import java.util.List;

/** Breaks, one to a type. The check must report each of those that a "Breaks" comment names. */
public final class Sample {
    // Breaks Driver: an abstract method is added.
    public interface Driver {
        void start();

        void stop();
    }

    // Breaks Reading: the constructor with one argument is gone.
    public record Reading(double lux, double cct) {}

    // Breaks Gain: a constant is gone.
    public enum Gain { LOW }

    // Breaks Channels: a type argument differs.
    public static class Channels {
        public List<Integer> names() { return List.of(); }
    }

    // Breaks Bus: a method is renamed.
    public static class Bus {
        public void send(int command) {}
    }

    // Breaks Port: a checked exception is added.
    public static class Port {
        public void open() throws java.io.IOException {}
    }

    // Breaks Pin: the class is no longer public.
    static class Pin {}
}
