import java.util.Arrays;

public class Trap {
    static class Box<T> {
        final T value;

        Box(T value) { this.value = value; }
    }

    public static void main(String[] args) {
        Box<?>[] boxes = new Box<?>[2];
        Arrays.setAll(boxes, Box::new);
        Object a = boxes[1].value;
        Object b = Integer.valueOf(1);
        Expect.meet(a, b);
    }
}
