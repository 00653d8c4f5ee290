package lib; public interface Both extends java.util.function.Function<Object, Object> { Object apply(Object x, Object y); default Object apply(Object x) { return x; } }
