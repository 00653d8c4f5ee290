package shop;

public abstract class Middle extends Base {
    public Object fetch() { return get(); }
}
