import java.util.*;

public class Trap {
    static class Base implements Cloneable {
        Object first;

        Base copy() throws CloneNotSupportedException { return (Base) super.clone(); }
    }

    static class Derived extends Base { Object second; }

    static class Failure extends Exception implements Cloneable {
        Failure(Throwable cause) { super(cause); }

        Failure copy() throws CloneNotSupportedException { return (Failure) clone(); }
    }

    public static void main(String[] arguments) throws Exception {
        ofSubclass();
        ofArray();
        ofUnknownArray();
        ofLibraryFields();
    }

    static void ofSubclass() throws Exception {
        Derived original = new Derived();
        Object first = new Object(), second = new Object();
        original.first = first;
        original.second = second;
        Derived copy = (Derived) original.copy();
        Expect.apart(copy, original);
        Expect.meet(copy.first, first);
        Expect.meet(copy.second, second);
        Expect.apart(copy.first, second);
    }

    static void ofArray() {
        Object element = new Object();
        Object[] original = new Object[1];
        Arrays.asList(original).set(0, element);
        Object[] copy = original.clone(), longer = Arrays.copyOf(copy, 2);
        Expect.apart(copy, original);
        Expect.apart(copy, longer);
        Expect.meet(longer[0], element);
    }

    static void ofUnknownArray() {
        Object[] original = "a,b".split(",");
        Object[] copy = original.clone();
        Object[][] holder = { copy };
        Expect.apart(copy, original);
        Expect.meet(copy[0], original[0]);
        Expect.meet((String[]) holder[arbitrary()], copy);
    }

    static void ofLibraryFields() throws Exception {
        Error cause = new Error();
        Expect.meet(new Failure(cause).copy().getCause(), cause);
    }

    static int arbitrary() { return 0; }
}
