package dev.luxd.sensors.vd6283;

/** Where the flicker signal leaves the chip. Never choose one that drives GPIO2 while a clock is wired to that pin. */
public enum FlickerOutput {
    /** PDM on GPIO1 through a resistor, for an RC filter and an ADC. ST's ANALOG_CFG_1. */
    ANALOG_GPIO1(0x00, 0x02, 0x0F, 0x01),
    /** PDM on GPIO1, clocked by the host through GPIO2. */
    DIGITAL_PDM(0x20, 0x01, 0x0F, 0x01),
    /** PDM on GPIO2, for an RC filter and an ADC, as the datasheet shows it. ST's ANALOG_CFG_2. */
    ANALOG_GPIO2(0x10, 0x00, 0x00, 0x00),
    /** Zero crossings on GPIO1. ST's ZC_CFG_1. */
    ZERO_CROSSING_GPIO1(0x00, 0x01, 0x00, 0x05),
    /** Zero crossings on GPIO2. ST's ZC_CFG_2. */
    ZERO_CROSSING_GPIO2(0x00, 0x00, 0x00, 0x02);

    final int routing;
    final int gpio1Driver;
    final int gpio1Signal;
    final int pins;

    FlickerOutput(int routing, int gpio1Driver, int gpio1Signal, int pins) {
        this.routing = routing;
        this.gpio1Driver = gpio1Driver;
        this.gpio1Signal = gpio1Signal;
        this.pins = pins;
    }
}
