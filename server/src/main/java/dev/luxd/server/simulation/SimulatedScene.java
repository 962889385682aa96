package dev.luxd.server.simulation;

import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Setting;
import dev.luxd.sensors.chip.Unit;
import dev.luxd.sensors.chip.Values;
import dev.luxd.sensors.simulation.Ripple;
import dev.luxd.sensors.simulation.Scene;
import dev.luxd.server.settings.SettingsSchema;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/** The scene that every simulated sensor looks at, as the fields of {@code /simulation}. */
public final class SimulatedScene implements Supplier<Scene> {
    public static final Field FREQUENCY = new Field("frequency", Unit.HERTZ);
    public static final Field MODULATION = new Field("modulation", Unit.RATIO);
    private static final Field PROXIMITY = new Field("proximity", Unit.RATIO);
    private static final Field UNPLUGGED = new Field("unplugged", Unit.NONE);

    public static final SettingsSchema SCHEMA = new SettingsSchema(List.of(
            new Setting.Range(Field.ILLUMINANCE, 0, 1_000_000, 0.0001, 500),
            new Setting.Range(Field.CCT, 1700, 20_000, 1, 4000),
            new Setting.Range(FREQUENCY, 0, 100_000, 0.01, 100),
            new Setting.Range(MODULATION, 0, 1, 0.0001, 0.2),
            new Setting.Range(PROXIMITY, 0, 10, 0.001, 0),
            new Setting.Toggle(UNPLUGGED, false)));

    private Values values;
    private Optional<Ripple> recording;
    private volatile Scene scene;

    /** A scene of these values and the defaults; a recording takes the place of the sine ripple. */
    public SimulatedScene(Values configured, Optional<Ripple> recording) {
        this.values = SCHEMA.defaults().with(configured);
        this.recording = recording;
        this.scene = scene(values, recording);
    }

    @Override
    public Scene get() {
        return scene;
    }

    /** While a recording plays there is no frequency or modulation to show. */
    public synchronized Values values() {
        return values.only(SCHEMA.fields().stream()
                .filter(field -> recording.isEmpty() || !(field.equals(FREQUENCY) || field.equals(MODULATION)))
                .toList());
    }

    /** Changes the scene; true if that concerns its ripple, which ends a recording. */
    public synchronized boolean change(Values request) {
        boolean ripple =
                request.get(FREQUENCY).isPresent() || request.get(MODULATION).isPresent();
        values = values.with(request);
        recording = ripple ? Optional.empty() : recording;
        scene = scene(values, recording);
        return ripple;
    }

    private static Scene scene(Values values, Optional<Ripple> recording) {
        return new Scene(
                values.amount(Field.ILLUMINANCE),
                values.amount(Field.CCT),
                recording.orElseGet(() -> Ripple.sine(values.amount(FREQUENCY), values.amount(MODULATION))),
                values.amount(PROXIMITY),
                values.isOn(UNPLUGGED));
    }
}
