package lib;

import java.io.*;

public class CheckedInput extends ObjectInputStream {
    public CheckedInput(InputStream in) throws IOException { super(in); }
}
