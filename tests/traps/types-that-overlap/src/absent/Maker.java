public class Maker extends Thread implements Comparable<Object>, java.io.Serializable {
    public int compareTo(Object other) { return 0; }

    public static Object make() { return new Maker(); }
}
