import java.security.*;

public class Trap {
    static Object slot = new Object();

    static class Item implements java.io.Serializable {
        private Object readResolve() { slot = new Object(); return this; }
    }

    public static void main(String[] args) throws Exception {
        PrivateKey key = KeyPairGenerator.getInstance("EC").generateKeyPair().getPrivate();
        SignedObject signed = new SignedObject(new Item(), key, Signature.getInstance("SHA256withECDSA"));
        Object before = slot;
        signed.getObject();
        Object after = slot;
        Expect.differ(before, after);
    }
}
