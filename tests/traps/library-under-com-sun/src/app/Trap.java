import java.util.*; import java.util.function.*; import java.io.*; import java.lang.invoke.*; import java.lang.reflect.*;
public class Trap {
    public static Object unused;
    public static void main(String[] args) { app.Box x = new app.Box(); Object a = x.f; com.sun.tool.Reset.reset(x); Object b = x.f; Expect.differ(a, b); }
}
