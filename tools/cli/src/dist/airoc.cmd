@echo off
rem Runs the airoc command. JAVA_HOME chooses the Java, and JAVA_OPTS adds to its options.
setlocal DisableDelayedExpansion

if defined JAVA_HOME goto home
for %%j in (java.exe) do set "AIROC_JAVA=%%~$PATH:j"
goto check

:home
rem People often set it with quotes around the path.
set "AIROC_JAVA=%JAVA_HOME:"=%\bin\java.exe"

:check
if exist "%AIROC_JAVA%" goto run
>&2 echo airoc: no Java was found. Install Java 17 or later, or correct JAVA_HOME.
exit /b 2

:run
"%AIROC_JAVA%" -Xms8m %JAVA_OPTS% -jar "%~dp0..\lib\airoc.jar" %*
exit /b %ERRORLEVEL%
