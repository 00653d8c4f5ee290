import java.lang.reflect.*;
import java.util.function.*;
public class Trap {
    Object field = new Object();
    public static void main(String[] args) throws Exception {
        Field own = sun.misc.Unsafe.class.getDeclaredField("theUnsafe");
        own.setAccessible(true);
        sun.misc.Unsafe unsafe = (sun.misc.Unsafe) own.get(null);
        ToLongFunction<Field> offsets = unsafe::objectFieldOffset;
        long offset = offsets.applyAsLong(Trap.class.getDeclaredField("field"));
        Trap trap = new Trap();
        Object a = trap.field;
        unsafe.putObject(trap, offset, new Object());
        Object b = trap.field;
        Expect.differ(a, b);
    }
}
