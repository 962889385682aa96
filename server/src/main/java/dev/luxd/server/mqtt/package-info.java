/** Publishes the sensors to an MQTT broker, describes them to Home Assistant, and takes commands. */
@NullMarked
package dev.luxd.server.mqtt;

import org.jspecify.annotations.NullMarked;
