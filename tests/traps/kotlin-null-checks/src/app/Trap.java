import kotlin.jvm.internal.Intrinsics;

public class Trap {
    Object bulb = new Object();

    void look(Object other) { Intrinsics.checkNotNullParameter(other, "other"); }

    @Override public boolean equals(Object other) { bulb = new Object(); return false; }

    public static void main(String[] args) {
        Trap lamp = new Trap();
        Object first = lamp.bulb;
        lamp.look(args);
        Intrinsics.checkNotNull(args);
        Object second = lamp.bulb;
        Expect.same(first, second);
        Intrinsics.areEqual(lamp, args);
        Object third = lamp.bulb;
        Expect.differ(second, third);
    }
}
