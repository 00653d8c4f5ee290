import java.util.*;

public class Trap {
    public static void main(String[] args) {
        Object value = new Object();
        HashMap<String, Object> map = new HashMap<>();
        map.put("key", value);
        Expect.meet(Collections.enumeration(map.values()).nextElement(), value);

        Object added = new Object();
        LinkedList<Object> list = new LinkedList<>();
        list.add("first");
        Iterator<Object> iterator = list.iterator();
        iterator.next();
        ((ListIterator<Object>) iterator).set(added);
        Expect.meet(list.get(0), added);
    }
}
