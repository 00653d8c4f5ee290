import java.util.*; import java.util.function.*; import java.io.*; import java.lang.invoke.*; import java.lang.reflect.*;
public class Trap extends lib.Base {
    Object f;
    Trap() {
        Trap other = (Trap) lib.Base.last;
        Object a = other.f;
        f = new Object();
        Object b = other.f;
        Expect.differ(a, b);
    }
    public static void main(String[] args) { new Trap(); }
}
