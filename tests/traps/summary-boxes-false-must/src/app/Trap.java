import java.util.Arrays;

public class Trap {
    static class Cell {
        final Object value;

        Cell(Object value) { this.value = value; }
    }

    static final class Name {
        final String text = new String("n");

        @Override public String toString() { return text; }
    }

    static void show(Cell cell) {
        Object value = cell.value;
        String a = value.toString();
        String b = value.toString();
        Expect.differ(a, b);
    }

    public static void main(String[] args) {
        Cell[] cells = new Cell[2];
        Arrays.setAll(cells, Cell::new);
        cells[0] = new Cell(new Name());
        show(cells[1]);
    }
}
