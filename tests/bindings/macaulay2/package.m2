-- M2 --script package.m2 PACKAGES: builds the manual, which runs its examples, and then runs the tests.
path = prepend(scriptCommandLine#1 | "/", path)
package' = installPackage("AlmostVanishing", InstallPrefix => currentDirectory() | "installed/", MakeLinks => false,
    MakeInfo => false, RerunExamples => true, IgnoreExampleErrors => false)
check package'
