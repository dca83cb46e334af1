@echo off
rem Runs the airoc command: from a checkout, building first if need be, or as bin\airoc.cmd of the archive.
rem JAVA_HOME chooses the Java, and JAVA_OPTS adds to its options.
setlocal DisableDelayedExpansion

if defined JAVA_HOME goto home
for %%j in (java.exe) do set "AIROC_JAVA=%%~$PATH:j"
goto check

:home
rem People often set it with quotes around the path.
set "AIROC_JAVA=%JAVA_HOME:"=%\bin\java.exe"

:check
if exist "%AIROC_JAVA%" goto locate
>&2 echo airoc: no Java was found. Install Java 17 or later, or correct JAVA_HOME.
exit /b 2

:locate
for %%r in ("%~dp0..") do set "AIROC_ROOT=%%~fr"
set "AIROC_JAR=%AIROC_ROOT%\lib\airoc.jar"
if not exist "%AIROC_ROOT%\pom.xml" goto run

set "AIROC_JAR=%AIROC_ROOT%\tools\cli\target\airoc.jar"
if not exist "%AIROC_JAR%" goto build
rem Exits with 1 if a pom or a source is newer than the jar.
powershell -NoProfile -NonInteractive -Command "Set-Location -LiteralPath $env:AIROC_ROOT; $built = (Get-Item -LiteralPath $env:AIROC_JAR).LastWriteTime; $poms = Get-Item pom.xml, */pom.xml, tools/*/pom.xml; $sources = Get-Item */src/main, tools/*/src/main | Get-ChildItem -Recurse; if (@($poms) + @($sources) | Where-Object LastWriteTime -gt $built) { exit 1 }; exit 0" <nul >nul
if not errorlevel 1 goto run

:build
for %%m in (mvn.cmd) do if not "%%~$PATH:m"=="" goto maven
>&2 echo airoc: Maven is needed to build. Install it, or use a packaged airoc.
exit /b 2

:maven
>&2 echo airoc: building; the first time takes a minute or so
pushd "%AIROC_ROOT%"
call mvn --batch-mode --quiet -DskipChecks -DskipDistribution -Dmaven.test.skip package <nul >&2
set "AIROC_BUILT=%ERRORLEVEL%"
popd
if "%AIROC_BUILT%"=="0" goto run
>&2 echo airoc: the build failed. It needs a JDK, version 17 or later, no running airoc, and the first time a network.
exit /b 2

:run
rem The JVM's own messages go to standard error, so that they stay out of --json.
"%AIROC_JAVA%" -Xlog:disable -Xlog:all=warning:stderr -XX:+DisplayVMOutputToStderr -Xms8m %JAVA_OPTS% -jar "%AIROC_JAR%" %*
exit /b %ERRORLEVEL%
