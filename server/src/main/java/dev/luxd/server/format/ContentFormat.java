package dev.luxd.server.format;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.dataformat.cbor.CBORFactory;
import java.util.Optional;
import java.util.stream.Stream;

/** A CoAP Content-Format in which the server sends and accepts values. */
public enum ContentFormat {
    SENML_JSON(110),
    SENML_CBOR(112),
    JSON(50),
    CBOR(60),
    TEXT(0);

    private static final JsonFactory JSON_FACTORY = new JsonFactory();
    private static final JsonFactory CBOR_FACTORY = new CBORFactory();

    private final int number;

    ContentFormat(int number) {
        this.number = number;
    }

    public int number() {
        return number;
    }

    public static Optional<ContentFormat> of(int number) {
        return Stream.of(values()).filter(format -> format.number == number).findFirst();
    }

    /** The format of a FETCH or iPATCH body: senml-etch (RFC 8790) has the syntax of SenML. */
    public static Optional<ContentFormat> ofEtch(int number) {
        return switch (number) {
            case 320 -> Optional.of(SENML_JSON);
            case 322 -> Optional.of(SENML_CBOR);
            default -> of(number);
        };
    }

    public boolean isSenml() {
        return this == SENML_JSON || this == SENML_CBOR;
    }

    public boolean isBinary() {
        return this == SENML_CBOR || this == CBOR;
    }

    public JsonFactory jacksonFactory() {
        return isBinary() ? CBOR_FACTORY : JSON_FACTORY;
    }
}
