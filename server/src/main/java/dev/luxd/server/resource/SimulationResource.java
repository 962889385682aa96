package dev.luxd.server.resource;

import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Values;
import dev.luxd.server.format.Document;
import dev.luxd.server.sampling.Outcome;
import dev.luxd.server.sampling.Sampler;
import dev.luxd.server.simulation.SimulatedScene;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** {@code /simulation}: the light that the simulated sensors see. */
final class SimulationResource {
    private final SimulatedScene scene;
    private final List<Sampler> samplers;
    private final String baseName;
    private final SnapshotPublisher publisher = new SnapshotPublisher();

    private SimulationResource(String serverName, SimulatedScene scene, List<Sampler> samplers) {
        this.scene = scene;
        this.samplers = samplers;
        this.baseName = serverName + "/simulation.";
    }

    static Resource of(String serverName, SimulatedScene scene, List<Sampler> samplers) {
        SimulationResource simulation = new SimulationResource(serverName, scene, samplers);
        simulation.publish();
        return Resource.writable(
                Resource.link("/simulation", "simulation", "core.p", "Simulated light")
                        .with("obs"),
                simulation.publisher,
                new Resource.Writer(SimulatedScene.SCHEMA, simulation.baseName, simulation::change));
    }

    private synchronized CompletableFuture<Snapshot> change(Values request, Runnable precondition) {
        precondition.run();
        boolean rippleChanged = scene.change(request);
        if (rippleChanged) {
            samplers.stream().filter(sampler -> sampler.config().simulated()).forEach(Sampler::remeasureFlicker);
        }
        publish();
        return CompletableFuture.completedFuture(snapshot(scene.values()));
    }

    private void publish() {
        publisher.publish(new Outcome.Ready<>(scene.values()), this::snapshot);
    }

    private Snapshot snapshot(Values values) {
        return Snapshot.of(new Document(baseName, Optional.empty(), Field.ILLUMINANCE, values));
    }
}
