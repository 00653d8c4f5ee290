public class Meter { public void count() {} }
