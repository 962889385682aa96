package dev.luxd.server.backend;

/** Is told of a sensor's bus transfers as they happen, on the sensor's thread. */
public interface TransferListener {
    void transferStarted();

    void transferEnded();

    /** A transfer has failed, and is about to be made again. */
    void transferRepeated();
}
