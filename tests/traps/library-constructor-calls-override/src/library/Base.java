public class Base {
    public Base() { prepare(); }

    private void prepare() { started(); }
    protected void started() {}
}
