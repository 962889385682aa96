package dev.luxd.server.mqtt;

import dev.luxd.server.resource.ReadingKind;

/**
 * The names of the server's topics.
 *
 * @param root the levels that they all begin with
 */
record Topics(String root) {
    String serverStatus() {
        return root + "/status";
    }

    String status(String sensor) {
        return root + "/" + sensor + "/status";
    }

    String reading(String sensor, ReadingKind kind) {
        return root + "/" + sensor + "/" + kind.id();
    }

    String settings(String sensor) {
        return root + "/" + sensor + "/settings";
    }

    String command(String sensor, String field) {
        return root + "/" + sensor + "/" + field + "/set";
    }
}
