import java.io.File;
import java.lang.reflect.Method;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.Scanner;
import java.util.StringJoiner;

/**
 * Prints its JDK's home. Then, for each line of paths between tabs, it prints which of the classes named in
 * its arguments a URLClassLoader loads from them, each with the method that marks its copy.
 */
public class Loads {
  public static void main(String[] classes) throws Exception {
    System.out.println(System.getProperty("java.home"));
    for (Scanner lines = new Scanner(System.in, "UTF-8"); lines.hasNextLine(); ) {
      String[] paths = lines.nextLine().split("\t");
      URL[] urls = new URL[paths.length];
      for (int at = 0; at < paths.length; at++) urls[at] = new File(paths[at]).toURI().toURL();
      StringJoiner loaded = new StringJoiner(" ");
      try (URLClassLoader loader = new URLClassLoader(urls, null)) {
        for (String name : classes) {
          try {
            loaded.add(name + mark(loader.loadClass(name)));
          } catch (ClassNotFoundException absent) {
            continue;
          }
        }
      }
      System.out.println(loaded);
    }
  }

  static String mark(Class<?> loaded) {
    if (loaded.getName().startsWith("marked.")) {
      for (Method method : loaded.getDeclaredMethods()) return "#" + method.getName();
    }
    return "";
  }
}
