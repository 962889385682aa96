package dev.luxd.server;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.fields;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import dev.luxd.sensors.catalog.Chips;
import org.jspecify.annotations.NullMarked;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ArchitectureTest {
    private static final JavaClasses CODE = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("dev.luxd");

    @Test
    void linkFormatNeedsOnlyTheJdk() {
        classes()
                .that()
                .resideInAPackage("dev.luxd.linkformat..")
                .should()
                .onlyDependOnClassesThat()
                .resideInAnyPackage("dev.luxd.linkformat..", "java..", "org.jspecify..")
                .check(CODE);
    }

    @Test
    void sensorsKnowNothingOfTheServer() {
        noClasses()
                .that()
                .resideInAPackage("dev.luxd.sensors..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("dev.luxd.server..", "dev.luxd.linkformat..", "org.eclipse..")
                .check(CODE);
    }

    @Test
    void onlyTheCatalogNamesAChip() {
        String[] chips = Chips.all().stream()
                .map(chip -> chip.getClass().getPackageName())
                .distinct()
                .toArray(String[]::new);
        noClasses()
                .that()
                .resideOutsideOfPackages(chips)
                .and()
                .resideOutsideOfPackage("dev.luxd.sensors.catalog")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(chips)
                .check(CODE);
    }

    @ParameterizedTest
    @CsvSource({
        "org.eclipse.californium.., dev.luxd.server.coap.. dev.luxd.server.keys",
        "org.apache.hc.., dev.luxd.server.web",
        "com.hivemq.., dev.luxd.server.mqtt",
        "io.netty.., dev.luxd.server.mqtt",
        "com.diozero.., dev.luxd.sensors.linux",
        "picocli.., dev.luxd.server.cli.."
    })
    void aLibraryStaysInItsPackages(String library, String homes) {
        noClasses()
                .that()
                .resideOutsideOfPackages(homes.split(" "))
                .should()
                .dependOnClassesThat()
                .resideInAPackage(library)
                .check(CODE);
    }

    @Test
    void requestsNeverReachABus() {
        noClasses()
                .that()
                .resideInAnyPackage("dev.luxd.server.coap..", "dev.luxd.server.resource", "dev.luxd.server.web")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("dev.luxd.sensors.bus", "dev.luxd.sensors.linux")
                .check(CODE);
    }

    @Test
    void packagesHaveNoCycles() {
        slices().matching("dev.luxd.(**)").should().beFreeOfCycles().check(CODE);
    }

    @Test
    void topLevelPackagesHaveNoCycles() {
        slices().matching("dev.luxd.server.(*)..").should().beFreeOfCycles().check(CODE);
        slices().matching("dev.luxd.sensors.(*)..").should().beFreeOfCycles().check(CODE);
    }

    @Test
    void configurationOpensNoBusAndBuildsNoSimulator() {
        noClasses()
                .that()
                .resideInAPackage("dev.luxd.server.config")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(
                        "dev.luxd.sensors.bus",
                        "dev.luxd.sensors.linux",
                        "dev.luxd.sensors.iio",
                        "dev.luxd.server.backend")
                .check(CODE);
    }

    @Test
    void nothingStaticIsMutable() {
        fields().that().areStatic().should().beFinal().check(CODE);
    }

    @Test
    void everyPackageIsNullMarked() {
        assertThat(CODE).isNotEmpty().allMatch(type -> type.getPackage().isAnnotatedWith(NullMarked.class));
    }
}
