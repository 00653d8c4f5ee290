import java.util.*; import java.util.function.*; import java.io.*; import java.lang.invoke.*; import java.lang.reflect.*;
import java.lang.constant.*;
public class Trap {
    private static Object slot = new Object();
    public static void main(String[] args) throws Exception {
        VarHandle h = VarHandle.VarHandleDesc.ofStaticField(ClassDesc.of("Trap"), "slot", ConstantDescs.CD_Object).resolveConstantDesc(MethodHandles.lookup());
        Object a = new Object();
        h.set(a);
        Object b = slot;
        Expect.meet(a, b);
    }
}
