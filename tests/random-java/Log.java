package log;

/** Runs the programs, and prints for each line which of the watched paths are equal after it. */
public class Log {
    private static String program;

    /** The number of a path is that of the first one with its value, or -1 for null. */
    public static void see(int line, Object... values) {
        StringBuilder row = new StringBuilder(program + " " + line);
        for (Object value : values) {
            int first = 0;
            while (values[first] != value) first++;
            row.append(' ').append(value == null ? -1 : first);
        }
        System.out.println(row);
    }

    public static void main(String[] programs) throws ReflectiveOperationException {
        for (String name : programs) {
            program = name;
            try {
                Class.forName(name + ".Main").getMethod("main", String[].class).invoke(null, (Object) new String[0]);
            } catch (java.lang.reflect.InvocationTargetException thrown) {
                // The lines up to there still count.
            }
        }
    }
}
