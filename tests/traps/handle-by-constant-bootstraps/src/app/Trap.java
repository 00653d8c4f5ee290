import java.lang.invoke.*;

public class Trap {
    Object value = new Object();

    public static void main(String[] args) {
        Trap trap = new Trap();
        VarHandle handle = ConstantBootstraps.fieldVarHandle(MethodHandles.lookup(), "value", VarHandle.class, Trap.class, Object.class);
        Object before = trap.value;
        handle.set(trap, new Object());
        Object after = trap.value;
        Expect.differ(before, after);
    }
}
