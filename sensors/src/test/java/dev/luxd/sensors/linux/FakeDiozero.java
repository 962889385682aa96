package dev.luxd.sensors.linux;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** diozero's provider interfaces, answered by method name, and a record of the calls. */
final class FakeDiozero {
    final List<String> calls = new ArrayList<>();
    final Map<String, Function<Object[], Object>> answers = new HashMap<>(Map.of("isOpen", arguments -> true));

    <T> T as(Class<T> type) {
        InvocationHandler handler = (proxy, method, arguments) -> {
            calls.add(method.getName() + (arguments == null ? "" : Arrays.deepToString(arguments)));
            if (answers.containsKey(method.getName())) {
                return answers.get(method.getName()).apply(arguments);
            }
            Class<?> result = method.getReturnType();
            if (result.isInterface()) {
                return as(result);
            }
            return result == int.class ? (Object) 0 : null;
        };
        return type.cast(Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, handler));
    }

    void fail(String method, RuntimeException failure) {
        answers.put(method, arguments -> {
            throw failure;
        });
    }
}
