public class Table {
    private Object key;

    public void put(Object key, Object value) { this.key = key; }

    public View view() { return new View(); }

    public class View {
        public Keys keys() { return new Keys(); }
    }

    public class Keys {
        public Object first() { return key; }
    }
}
