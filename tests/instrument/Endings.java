import java.net.URL;
import java.net.URLClassLoader;
import library.Meddler;

/** Each way to run refutes the one claim, as late or as far away as it can. */
public class Endings implements Runnable {
    private Object field = new Object();

    @Override
    public void run() {
        Object first = field;
        Meddler.set(this, "field", new Object());
        Object second = field;
    }

    public static void main(String[] arguments) throws Exception {
        switch (arguments[0]) {
            case "exit" -> {
                new Endings().run();
                System.exit(0);
            }
            case "halt" -> {
                new Endings().run();
                Runtime.getRuntime().halt(0);
            }
            case "hook" -> Runtime.getRuntime().addShutdownHook(new Thread(new Endings()));
            case "interrupted" -> {
                Thread.currentThread().interrupt();
                new Endings().run();
                if (!Thread.interrupted()) throw new AssertionError();
            }
            case "threads" -> {
                for (int count = 0; count < 16; count++) new Thread(new Endings()).start();
            }
            case "loaders" -> {
                URL[] path = {location(Endings.class), location(Meddler.class)};
                for (int count = 0; count < 3; count++) {
                    Runnable other;
                    try (URLClassLoader loader = new URLClassLoader(path, null)) {
                        loader.loadClass("library.Meddler");
                        other = (Runnable) loader.loadClass("Endings").getConstructor().newInstance();
                    }
                    other.run();
                }
            }
            default -> {
                new Endings().run();
                System.out.println("waiting to be killed");
                Thread.sleep(60_000);
            }
        }
    }

    static URL location(Class<?> type) {
        return type.getProtectionDomain().getCodeSource().getLocation();
    }
}
