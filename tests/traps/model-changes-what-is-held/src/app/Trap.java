import java.util.*;

public class Trap {
    public static void main(String[] arguments) {
        Padding one = new Padding(), other = new Padding();
        one.reset();
        other.reset();
        Expect.meet(one.get(), other.get());

        List<Object> left = new ArrayList<>(), right = new ArrayList<>(), stack = new ArrayList<>();
        Padding.pad(left);
        Padding.pad(right);
        Expect.meet(left.get(0), right.get(0));

        Object item = new Object();
        Padding.push(stack, item);
        Expect.meet(stack.get(0), item);
    }
}
