public class Trap {
    static Object seen;

    static class Job extends Task {
        Object made = new Object();

        @Override void step() { seen = made; }
    }

    public static void main(String[] args) {
        Job job = new Job();
        Object a = job.made;
        job.run();
        Object b = seen;
        Expect.meet(a, b);
    }
}
