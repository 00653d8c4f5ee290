import java.lang.reflect.*;
public class Trap {
    Object first = new Object(), second = new Object();
    public static void main(String[] args) throws Exception {
        Field own = sun.misc.Unsafe.class.getDeclaredField("theUnsafe");
        own.setAccessible(true);
        sun.misc.Unsafe unsafe = (sun.misc.Unsafe) own.get(null);
        long next = unsafe.objectFieldOffset(Trap.class.getDeclaredField("first")) + unsafe.arrayIndexScale(Object[].class);
        Trap trap = new Trap();
        Object a = trap.second;
        unsafe.putObject(trap, next, new Object());
        Object b = trap.second;
        Expect.differ(a, b);
    }
}
