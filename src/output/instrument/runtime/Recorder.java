package mustalias.runtime;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.RandomAccessFile;

/**
 * The record of one run in one class loader: a header, and then a line of JSON for each event.
 *
 * An event is written at once, and only the first time, so nothing waits for the JVM's exit. The header
 * then gets the new length, which tells a record that was cut off from that of a JVM that was killed.
 * Channels are not used, since an interrupt closes them.
 *
 * The classes of this package use only java.base, no lambdas, and no method of the application's objects.
 */
public final class Recorder {
    // `instrument` replaces the texts between at signs.
    private static final String HEADER = "mustalias-record 1 ".concat("@copy@").concat(" ");
    private static final String DIRECTORY = "@directory@";
    private static final long INCOMPLETE = 999_999_999_999L;

    private static final StringBuilder unwritten = new StringBuilder();
    private static RandomAccessFile file;
    private static long length;
    private static boolean hasStarted, isWriting;
    private static Exception failure;

    private Recorder() {}

    /** Shows that the copy has run, even if it gets to no claim. */
    public static void start() {
        if (hasStarted) return;
        try {
            // Later the stack may be full, or the class loader closed.
            Claims.prepare();
            Reflection.prepare();
            flush("");
            hasStarted = true;
        } catch (VirtualMachineError fullStackOrHeap) {
            // The next call tries again.
        }
    }

    static void write(String event) {
        flush(event.concat("\n"));
        if (failure != null && event.startsWith("{\"refuted\"")) System.err.println("mustalias: " + event);
    }

    private static void flush(String lines) {
        // A thread that holds the stream's lock may be waiting for this class's, so nothing prints under that.
        if (failsNow(lines)) System.err.println("mustalias: this run is not recorded: " + failure);
    }

    private static synchronized boolean failsNow(String lines) {
        if (failure != null) return false;
        unwritten.append(lines);
        // Opening a file may run the application's security manager or class loader, and so come back here.
        if (isWriting) return false;
        isWriting = true;
        try {
            append();
        } catch (IOException | RuntimeException cause) {
            failure = cause;
            markIncomplete();
        } finally {
            isWriting = false;
        }
        return failure != null;
    }

    private static void append() throws IOException {
        if (file == null) open();
        byte[] events = unwritten.toString().getBytes(UTF_8);
        file.seek(length);
        file.write(events);
        file.seek(0);
        file.write(header(length + events.length));
        length += events.length;
        unwritten.setLength(0);
    }

    private static byte[] header(long length) {
        return (HEADER + Long.toString(1_000_000_000_000L + length).substring(1) + "\n").getBytes(UTF_8);
    }

    /** A file gets its name only when it is whole, since the JVM may be killed at any time. */
    private static void open() throws IOException {
        File directory = new File(System.getProperty("mustalias.records", DIRECTORY)), part, record;
        directory.mkdirs();
        do {
            String name = System.currentTimeMillis() + "-" + Long.toHexString(System.nanoTime());
            part = new File(directory, name + ".part");
            record = new File(directory, name + ".record");
        } while (!part.createNewFile() || record.exists());

        length = header(0).length;
        try (OutputStream out = new FileOutputStream(part)) {
            out.write(header(length));
        }
        if (!part.renameTo(record)) throw new IOException("cannot create " + record);
        file = new RandomAccessFile(record, "rw");
        addClaims(new File(directory, "claims.json"), new File(record + ".part"));
    }

    /** `verify` needs them, and a directory other than the one that `instrument` was given has none yet. */
    private static void addClaims(File claims, File part) throws IOException {
        if (claims.exists()) return;
        try (InputStream in = Recorder.class.getResourceAsStream("claims.json")) {
            if (in == null) return;
            try (OutputStream out = new FileOutputStream(part)) {
                byte[] buffer = new byte[1 << 16];
                for (int count; (count = in.read(buffer)) > 0; ) out.write(buffer, 0, count);
            }
        }
        if (!part.renameTo(claims)) part.delete();
    }

    /** This takes no more room, so it works on a full disk. */
    private static void markIncomplete() {
        if (file == null) return;
        try {
            file.seek(0);
            file.write(header(INCOMPLETE));
        } catch (IOException again) {
            // The message has to do.
        }
    }

    /** As a string of JSON. */
    static String quoted(String text) {
        StringBuilder quoted = new StringBuilder("\"");
        for (char character : text.toCharArray()) {
            if (character >= ' ' && character != '"' && character != '\\') quoted.append(character);
            else quoted.append("\\u").append(Integer.toHexString(0x10000 + character).substring(1));
        }
        return quoted.append('"').toString();
    }
}
