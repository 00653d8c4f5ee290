import com.ibm.wala.classLoader.IClass;
import com.ibm.wala.classLoader.IMethod;
import com.ibm.wala.ipa.callgraph.AnalysisCacheImpl;
import com.ibm.wala.ipa.callgraph.AnalysisScope;
import com.ibm.wala.ipa.cha.ClassHierarchyFactory;
import java.util.jar.JarFile;

/** A peer for scripts/bench: WALA builds the SSA form of a jar's methods. Its arguments are rt.jar and that jar. */
public class WalaSsa {
    public static void main(String[] jars) throws Exception {
        AnalysisScope scope = AnalysisScope.createJavaAnalysisScope();
        scope.addToScope(scope.getPrimordialLoader(), new JarFile(jars[0]));
        scope.addToScope(scope.getApplicationLoader(), new JarFile(jars[1]));
        var cache = new AnalysisCacheImpl();
        int methods = 0;
        for (IClass type : ClassHierarchyFactory.makeWithRoot(scope)) {
            if (!scope.isApplicationLoader(type.getClassLoader())) continue;
            for (IMethod method : type.getDeclaredMethods()) {
                if (cache.getIR(method) != null) methods++;
            }
        }
        System.out.println(methods + " methods");
    }
}
