import java.lang.reflect.*;

public class Trap {
    public static class Base { public Object inherited; public void touch() { touched = new Object(); } }
    public static class Sub extends Base implements Touching {}
    public interface Touching { void touch(); }
    public static class Apart { public Object inherited = new Object(); }
    static Object touched;

    public static void main(String[] args) throws Exception {
        check(new Sub(), new Apart());
    }

    static void check(Sub sub, Apart apart) throws Exception {
        Object a = sub.inherited, c = apart.inherited;
        for (Field field : Sub.class.getFields()) field.set(sub, new Object());
        Object b = sub.inherited, d = apart.inherited;
        Expect.differ(a, b);
        Expect.same(c, d);
        a = touched;
        for (Method method : Touching.class.getDeclaredMethods()) method.invoke(sub);
        b = touched;
        Expect.differ(a, b);
    }
}
