import java.lang.invoke.*;
import java.lang.reflect.Field;

public class Trap {
    Object value = new Object();

    public static void main(String[] args) throws Exception {
        Trap trap = new Trap();
        MethodHandle getter = MethodHandles.lookup().findGetter(Trap.class, "value", Object.class);
        Field field = MethodHandles.reflectAs(Field.class, getter);
        Object before = trap.value;
        field.set(trap, new Object());
        Object after = trap.value;
        Expect.differ(before, after);
    }
}
