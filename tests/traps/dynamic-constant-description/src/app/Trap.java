import java.util.*; import java.util.function.*; import java.io.*; import java.lang.invoke.*; import java.lang.reflect.*;
import java.lang.constant.*;
public class Trap {
    private static Object slot = new Object(), other = new Object();
    private static Object change() { slot = other; return null; }
    public static void main(String[] args) throws Exception {
        ConstantDesc d = DynamicConstantDesc.of(ConstantDescs.BSM_INVOKE, MethodHandleDesc.ofMethod(DirectMethodHandleDesc.Kind.STATIC, ClassDesc.of("Trap"), "change", MethodTypeDesc.of(ConstantDescs.CD_Object)));
        MethodHandles.Lookup l = MethodHandles.lookup();
        Object a = slot;
        d.resolveConstantDesc(l);
        Object b = slot, c = other;
        Expect.differ(a, b);
        Expect.meet(b, c);
    }
}
