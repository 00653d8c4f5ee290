package lib; public class Base { public static Base last; public Base() {} public void work() { throw new RuntimeException("Stub!"); } }
