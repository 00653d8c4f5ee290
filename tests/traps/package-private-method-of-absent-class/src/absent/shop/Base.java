package shop;

public class Base {
    Object get() { return new Object(); }
}
