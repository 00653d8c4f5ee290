import java.io.File;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.*;
import java.util.jar.JarFile;

/**
 * Links each class of a jar and of its copy, which runs the verifier and no initialiser. Fails unless
 * both give the same error or the same members. The arguments are pairs of an original and its copy.
 */
public class Links {
    public static void main(String[] jars) throws Exception {
        int verified = 0, differing = 0;
        for (int at = 0; at < jars.length; at += 2) {
            try (JarFile jar = new JarFile(jars[at]);
                    URLClassLoader original = loader(jars[at]);
                    URLClassLoader copy = loader(jars[at + 1], jars[at])) {
                for (var entry : Collections.list(jar.entries())) {
                    if (!entry.getName().endsWith(".class") || entry.getName().contains("-")) continue;
                    String name = entry.getName().replaceAll("\\.class$", "").replace('/', '.');
                    String before = link(name, original), after = link(name, copy);
                    if (before.startsWith("[")) verified++;
                    if (before.split("\n")[0].equals(after.split("\n")[0])) continue;
                    System.out.println(jars[at] + ": " + name + "\n  original: " + before + "\n  copy: " + after);
                    differing++;
                }
            }
        }
        System.out.println(jars.length / 2 + " jars, " + verified + " classes verified, " + differing + " differ in the copy");
        System.exit(differing == 0 && verified > 0 ? 0 : 1);
    }

    /** The original follows its copy only for the libraries that its manifest names. */
    static URLClassLoader loader(String... jars) throws Exception {
        URL[] urls = new URL[jars.length];
        for (int at = 0; at < jars.length; at++) urls[at] = new File(jars[at]).toURI().toURL();
        return new URLClassLoader(urls, ClassLoader.getPlatformClassLoader());
    }

    static String link(String name, ClassLoader loader) {
        try {
            Class<?> type = Class.forName(name, false, loader);
            Set<String> members = new TreeSet<>();
            for (Object[] some : List.<Object[]>of(type.getDeclaredConstructors(), type.getDeclaredMethods(), type.getDeclaredFields())) {
                for (Object member : some) members.add(member.toString());
            }
            return members.toString();
        } catch (ClassNotFoundException | LinkageError | SecurityException error) {
            return error.getClass().getName() + "\n" + error.getMessage();
        }
    }
}
