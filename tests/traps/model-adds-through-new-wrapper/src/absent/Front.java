public final class Front { private final java.util.List<Object> list; public Front(java.util.List<Object> list) { this.list = list; } public void add(Object it) { list.add(0, it); } }
