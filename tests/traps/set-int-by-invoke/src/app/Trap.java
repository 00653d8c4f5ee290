import java.lang.reflect.Field;

public class Trap {
    public int side;
    Object left = new Object(), right = new Object();

    Object chosen() { return side == 0 ? left : right; }

    public static void main(String[] args) throws Exception {
        Trap trap = new Trap();
        Field side = Trap.class.getField("side");
        Object before = trap.chosen();
        Field.class.getMethod("setInt", Object.class, int.class).invoke(side, trap, 1);
        Object after = trap.chosen();
        Expect.differ(before, after);
    }
}
