package dev.luxd.server.resource;

/** What a sensor measures. Each kind is one observable resource. */
public enum ReadingKind {
    LIGHT("als", "Light"),
    PROXIMITY("proximity", "Proximity"),
    FLICKER("flicker", "Flicker"),
    TODAY("today", "Light so far today");

    private final String id;
    private final String title;

    ReadingKind(String id, String title) {
        this.id = id;
        this.title = title;
    }

    /** Its name in paths and in metrics. */
    public String id() {
        return id;
    }

    public String title() {
        return title;
    }
}
