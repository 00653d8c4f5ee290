package lib;

import java.lang.reflect.Field;
import java.util.List;

public class Fields {
    public static List<Field> of(Class<?> type) { return List.of(type.getDeclaredFields()); }
}
