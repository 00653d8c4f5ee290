package lib; public class Base { public static Base last; public Base() { last = this; } public void work() {} }
