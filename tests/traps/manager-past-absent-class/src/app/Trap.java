import java.util.*; import java.util.function.*; import java.io.*; import java.lang.invoke.*; import java.lang.reflect.*;
public class Trap {
    static Object slot = new Object();
    static class Manager extends lib.Base { public void checkPermission(java.security.Permission p) { if (p.getName().equals("accessDeclaredMembers") || p.getName().equals("suppressAccessChecks")) slot = new Object(); } }
    public static void main(String[] args) {
        System.setSecurityManager(new Manager());
        Object a = slot;
        Runnable r = () -> {};
        Object b = slot;
        Expect.differ(a, b);
    }
}
