package dev.luxd.server.cli;

import java.io.FileInputStream;
import java.io.IOException;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import org.slf4j.LoggerFactory;

/** Handles SIGHUP, which asks a server to reload. When it means that the terminal has closed, the process still ends. */
final class HangupSignal {
    private static final int EXIT_STATUS = 128 + 1;

    private HangupSignal() {}

    /**
     * Runs the action on a new thread at each signal. The JDK keeps {@code sun.misc.Signal} for this purpose (JEP 260), but
     * the compiler warns of any direct use, so it is reached by reflection.
     */
    static void handle(Runnable action) {
        boolean hadTerminal = hasTerminal();
        InvocationHandler onSignal = (proxy, method, arguments) -> {
            if (hadTerminal && !hasTerminal()) {
                System.exit(EXIT_STATUS);
            }
            action.run();
            return null;
        };
        try {
            Class<?> signal = Class.forName("sun.misc.Signal");
            Class<?> handler = Class.forName("sun.misc.SignalHandler");
            signal.getMethod("handle", signal, handler)
                    .invoke(
                            null,
                            signal.getConstructor(String.class).newInstance("HUP"),
                            Proxy.newProxyInstance(handler.getClassLoader(), new Class<?>[] {handler}, onSignal));
        } catch (ReflectiveOperationException unsupported) {
            LoggerFactory.getLogger("luxd").debug("this system or this Java has no SIGHUP", unsupported);
        }
    }

    private static boolean hasTerminal() {
        try {
            new FileInputStream("/dev/tty").close();
            return true;
        } catch (IOException none) {
            return false;
        }
    }
}
