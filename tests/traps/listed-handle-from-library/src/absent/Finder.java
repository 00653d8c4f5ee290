import java.lang.invoke.*;
public class Finder {
    public static MethodHandle find(MethodHandles.Lookup lookup, String name) throws Exception {
        return lookup.findStatic(lookup.lookupClass(), name, MethodType.methodType(void.class));
    }
}
