public class Trap {
    static class Inner {}

    static class Loader extends ClassLoader {
        @Override protected Class<?> findClass(String module, String name) { return defined; }

        Class<?> defined;

        Loader() throws Exception {
            byte[] bytes = Trap.class.getResourceAsStream("Trap$Inner.class").readAllBytes();
            defined = defineClass(null, bytes, 0, bytes.length);
        }
    }

    public static void main(String[] arguments) throws Exception {
        Expect.apart("one", "two");
        Expect.apart(Trap.class, Inner.class);
        Expect.apart(Class.forName("Trap"), Class.forName("java.lang.Object"));
        Expect.meet(Class.forName("Trap$Inner"), Inner.class);
        Expect.meet(Class.forName("[I"), int[].class);
        Expect.meet(Class.forName("[LTrap;"), Trap[].class);
        Module module = new Loader().getUnnamedModule();
        Expect.meet(Class.forName(module, "one"), Class.forName(module, "two"));
        String text = "one";
        if (arguments.length == 0) text = "two";
        Expect.meet(text, "two");
    }
}
