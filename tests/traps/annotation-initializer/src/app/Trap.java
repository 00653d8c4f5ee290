import java.lang.annotation.*;

@Trap.Tag
public class Trap {
    static Object current = new Object();

    static Object replace() { return current = new Object(); }

    @Retention(RetentionPolicy.RUNTIME)
    @interface Tag {
        Object DEFAULT = replace();
        int value() default 0;
    }

    public static void main(String[] args) {
        Object before = current;
        Trap.class.getAnnotation(Tag.class);
        Object after = current;
        Expect.differ(before, after);
    }
}
