import java.util.*;
public class Trap {
    static void push(List<Object> list) { new Front(list).add(new Object()); }
    public static void main(String[] args) {
        List<Object> list = new ArrayList<>();
        new Front(list);
        push(list);
        Object a = list.get(0);
        push(list);
        Object b = list.get(0);
        Expect.differ(a, b);
    }
}
