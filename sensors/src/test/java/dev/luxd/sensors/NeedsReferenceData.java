package dev.luxd.sensors;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

/** Marks a test that reads {@link TestData#reference}, so that it is reported as skipped without that folder. */
@Target(ElementType.METHOD)
@Retention(RetentionPolicy.RUNTIME)
@EnabledIfSystemProperty(
        named = TestData.REFERENCE_PROPERTY,
        matches = ".+",
        disabledReason = "needs the reference data: -Dluxd.reference=FOLDER")
public @interface NeedsReferenceData {}
