public class Starter { public static void go() throws Exception { var m = Class.forName("Trap$Launcher").getMethod("main", String[].class); m.setAccessible(true); m.invoke(null, (Object) null); } }
