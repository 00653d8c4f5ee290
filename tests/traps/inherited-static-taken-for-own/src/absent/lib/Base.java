package lib;

public class Base {
    public static Object shared = new Object();
}
