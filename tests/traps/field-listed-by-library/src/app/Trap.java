import java.lang.reflect.Field;

public class Trap {
    private Object value = new Object();

    public static void main(String[] args) throws Exception {
        Trap trap = new Trap();
        Object before = trap.value;
        for (Field field : lib.Fields.of(Trap.class)) field.set(trap, new Object());
        Object after = trap.value;
        Expect.differ(before, after);
    }
}
