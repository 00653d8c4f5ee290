public class Trap {
    static Object field = new Object();
    public static class Shape { public void draw() {} }
    public static class Circle extends Shape {}
    public static class Square extends Shape { public void draw() { field = new Object(); } }
    public static void main(String[] args) throws Exception {
        java.lang.reflect.Method draw = Circle.class.getMethod("draw");
        Shape square = new Square();
        Object a = field;
        draw.invoke(square);
        Object b = field;
        Expect.differ(a, b);
    }
}
