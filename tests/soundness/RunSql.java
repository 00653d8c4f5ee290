import java.nio.file.*;
import java.sql.*;

/** Runs each line of a file on a database, and prints the rows. The arguments are the driver, the URL and the file. */
public class RunSql {
    public static void main(String[] arguments) throws Exception {
        Class.forName(arguments[0]);
        try (Connection connection = DriverManager.getConnection(arguments[1], "sa", "")) {
            for (String line : Files.readAllLines(Path.of(arguments[2]))) {
                Statement statement = connection.createStatement();
                if (!statement.execute(line)) continue;
                for (ResultSet rows = statement.getResultSet(); rows.next(); System.out.println()) {
                    for (int at = 1; at <= rows.getMetaData().getColumnCount(); at++) System.out.print(rows.getString(at) + "\t");
                }
            }
        }
    }
}
