package dev.luxd.server.cli.output;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.luxd.sensors.chip.Unit;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Turns a waveform or a spectrum, which is a list of points and their {@code step}, into a row for each point. */
final class PlotRows {
    private static final String STEP = "step";
    private static final Map<String, String> AXIS_BY_UNIT =
            Map.of(Unit.SECOND.symbol(), ResponseFields.TIME, Unit.HERTZ.symbol(), "frequency");

    private PlotRows() {}

    /** Any other response gives one row. In a plot's rows, {@code time} counts from its first point. */
    static List<ResponseFields> of(ResponseFields values) {
        List<String> lists = values.names().stream()
                .filter(name -> values.fields().path(name).isArray())
                .toList();
        String axis = AXIS_BY_UNIT.get(values.unit(STEP));
        JsonNode step = values.fields().path(STEP);
        boolean hasStep = step.isNumber() && Double.isFinite(step.doubleValue());
        boolean isPlot = hasStep && lists.size() == 1;
        if (axis == null || !isPlot) {
            return List.of(values);
        }
        JsonNode points = values.fields().path(lists.get(0));
        ObjectNode others = values.fields().deepCopy().without(List.of(lists.get(0), STEP, ResponseFields.TIME));
        return IntStream.range(0, points.size())
                .mapToObj(i -> {
                    ObjectNode row = others.objectNode()
                            .put(
                                    axis,
                                    step.decimalValue()
                                            .multiply(BigDecimal.valueOf(i))
                                            .doubleValue());
                    row.set(lists.get(0), points.get(i));
                    return new ResponseFields(row.setAll(others), Map.of());
                })
                .toList();
    }
}
