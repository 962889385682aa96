package dev.luxd.server.mqtt;

import java.util.LinkedHashMap;
import java.util.Map;

/**
 * One entity of a device in Home Assistant.
 *
 * @param key its name within the device. Home Assistant keeps the user's name for it and its history under this key, so it must
 *     never change
 * @param options the members of its discovery object, beside the platform and the unique id
 */
record Entity(String key, String platform, Map<String, Object> options) {
    Entity with(String option, Object value) {
        Map<String, Object> more = new LinkedHashMap<>(options);
        more.put(option, value);
        return new Entity(key, platform, more);
    }
}
