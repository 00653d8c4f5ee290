import java.util.Arrays;

public class Texts {
    public static String[] of(Object[] items) { return Arrays.copyOf(items, items.length, String[].class); }
}
