package dev.luxd.server.coap.exchange;

import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A map with limits on its entries and on their bytes, which forgets the least recently used. For one thread. */
public final class SizeLimitedMap<K, V> {
    private record Entry<V>(V value, int bytes) {}

    private final Map<K, Entry<V>> entries = new LinkedHashMap<>(16, 0.75f, true);
    private final int maxEntries;
    private final int maxBytes;
    private int totalBytes;

    public SizeLimitedMap(int maxEntries, int maxBytes) {
        this.maxEntries = maxEntries;
        this.maxBytes = maxBytes;
    }

    public @Nullable V get(K key) {
        Entry<V> entry = entries.get(key);
        return entry == null ? null : entry.value();
    }

    /** Stores a value that takes this many bytes, unless that is more than the whole map may hold. */
    public void put(K key, V value, int bytes) {
        putUnlessFull(key, value, bytes, other -> false);
    }

    /** Like {@link #put}, but never forgets another value that is in use. Returns false if that leaves no room. */
    boolean putUnlessFull(K key, V value, int bytes, Predicate<V> inUse) {
        Entry<V> replaced = entries.remove(key);
        totalBytes -= replaced == null ? 0 : replaced.bytes();
        Iterator<Entry<V>> oldestFirst = entries.values().iterator();
        while (entries.size() == maxEntries || totalBytes + bytes > maxBytes) {
            if (bytes > maxBytes || !oldestFirst.hasNext()) {
                return false;
            }
            Entry<V> entry = oldestFirst.next();
            if (!inUse.test(entry.value())) {
                oldestFirst.remove();
                totalBytes -= entry.bytes();
            }
        }
        entries.put(key, new Entry<>(value, bytes));
        totalBytes += bytes;
        return true;
    }
}
